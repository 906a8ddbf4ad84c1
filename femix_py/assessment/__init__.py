"""What a result shows: limits, verdicts, warnings and summaries. Nothing here runs a model."""
