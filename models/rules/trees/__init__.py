"""Rules and costs as expression trees: how they are built, evaluated and analysed."""
