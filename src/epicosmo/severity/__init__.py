"""What becomes of detected cases: deaths, admissions and days in hospital."""
