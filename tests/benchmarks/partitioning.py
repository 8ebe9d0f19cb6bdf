"""Stage 3 alone, on airline set partitioning problems with known optima (Hoffman and Padberg, through OR-Library)."""

from time import monotonic

from models.domain.progress import Budget
from models.stages.partition import Partitioning, partition
from tests.conftest import SHARED

OPTIMA = {"sppnw41": 11_307, "sppnw06": 7_810, "sppaa02": 30_494, "sppaa03": 49_649, "sppkl01": 1_086}


def read(path):
    numbers = map(int, path.read_text().split())
    rows, count = next(numbers), next(numbers)
    costs, columns = [], []
    for _ in range(count):
        costs.append(next(numbers))
        columns.append([next(numbers) - 1 for _ in range(next(numbers))])
    return Partitioning(rows, columns, costs, penalty=None)


if __name__ == "__main__":
    print("| Problem | Rows | Columns | Known optimum | Found | Proved | Time |\n|---|---|---|---|---|---|---|")
    for name, optimum in OPTIMA.items():
        problem, started = read(SHARED / "partitioning" / f"{name}.txt"), monotonic()
        choice = partition(problem, Budget().within(120))
        found = f"{sum(problem.costs[column] for column in choice.columns):,}" if choice else "none"
        proved, seconds = "yes" if choice and choice.proved else "no", monotonic() - started
        size = f"{problem.rows} | {len(problem.columns):,}"
        print(f"| {name} | {size} | {optimum:,} | {found} | {proved} | {seconds:.1f} s |")
