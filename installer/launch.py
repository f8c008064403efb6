"""The script behind both of the bundle's programs, `pdp` and `pdp-desktop`."""

import sys
from pathlib import Path

from pdp_desktop.cli import main, windowed

sys.exit(windowed() if Path(sys.executable).stem.lower() == "pdp-desktop" else main())
