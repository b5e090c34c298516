"""`python -m mediaprep`."""

from mediaprep.cli import main

if __name__ == "__main__":
    main(prog_name="mediaprep")
