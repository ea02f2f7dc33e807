"""RAND's population-based model: five strata under six levels of intervention. Re-implemented from its paper."""
