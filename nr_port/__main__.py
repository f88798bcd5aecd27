import sys

from nr_port.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
