"""Times balflow beside its peers, checks that they agree, and writes docs/performance.md."""
