"""Mathematics that knows no paper."""
