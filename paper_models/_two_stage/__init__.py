"""The parts of `two_stage` that are not its equations."""
