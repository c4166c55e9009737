import sys

from pollgui.cli.main import main

sys.exit(main())
