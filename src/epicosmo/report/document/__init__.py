"""The HTML report: its numbers, its words in each language, and the page that holds them."""
