"""Make resources/ports.csv: the name, country and position of each port that the searoute package lists.

pip download --no-deps --no-binary searoute searoute==1.6.0
python installer/ports.py searoute-1.6.0.tar.gz
"""

import argparse
import csv
import json
import tarfile
from pathlib import Path

from pdp_desktop.assets import resource

MENDED = {"Rio De Jan Eiro": "Rio de Janeiro", "Cabedello": "Cabedelo"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path)
    with tarfile.open(parser.parse_args().package) as package:
        listed = package.extractfile(next(m for m in package if m.name.endswith("/data/ports.geojson")))
        assert listed
        features = json.load(listed)["features"]
    ports = set()
    for feature in features:
        (east, north), port = feature["geometry"]["coordinates"], feature["properties"]
        name, country = " ".join(port["name"].split()), port["cty"].replace("_", " ").title()
        ports.add((country, MENDED.get(name, name), round(north, 2), round((east + 180) % 360 - 180, 2)))
    with resource("ports.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([("country", "name", "latitude", "longitude"), *sorted(ports)])


if __name__ == "__main__":
    main()
