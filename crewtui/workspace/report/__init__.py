"""The planner's report: a plan's figures, and the tables and plots that every form of the report shows."""
