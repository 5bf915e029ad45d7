"""`python -m paper_models` is the `paper-models` command."""

from paper_models.course.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
