"""Speed, memory and statistical checks that are too slow or too noisy for the tests."""
