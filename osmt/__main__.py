import sys

from osmt.cli import main

sys.exit(main())
