"""The rules, one subject a file. A service takes a `Work` and plain values, and knows no HTTP."""
