"""What a reader gets: the audit's summary, the findings, the report and the article."""
