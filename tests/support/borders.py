"""The FCC's border files, and altered copies of them."""

import zipfile

from stations.imports.kml import read_lines


def fcc_file(shared_data, country):
    return shared_data / f"border-{country.lower()}.kmz"


def fcc_lines(shared_data, country):
    return read_lines(fcc_file(shared_data, country))


def kml_of(lines):
    texts = (" ".join(f"{x},{y},0" for x, y in points) for points in lines)
    marks = "".join(
        f"<Placemark><LineString><coordinates>{text}</coordinates></LineString></Placemark>"
        for text in texts
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'


def save_kmz(path, kml, member="doc.kml"):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, kml)
    return path
