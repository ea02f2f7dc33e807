"""The local page on which a finished study is asked "what if"."""
