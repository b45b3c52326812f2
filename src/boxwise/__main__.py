"""`python -m boxwise`."""

import sys

from boxwise.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
