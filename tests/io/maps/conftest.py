"""Small maps. Near the equator, where they lie, 0.01 degrees are about 1.1 km."""

import json

import pytest


@pytest.fixture
def geojson(tmp_path):
    """Each feature is its coordinates, or those and its properties. Their depth tells the kind."""

    def depth(coordinates):
        return 1 + depth(coordinates[0]) if isinstance(coordinates, list) and coordinates else 0

    def save(*features, name="map.geojson", **members):
        entries = []
        for feature in features:
            shape, properties = feature if isinstance(feature, tuple) else (feature, {})
            if isinstance(shape, list):
                kind = {1: "Point", 2: "LineString", 3: "Polygon"}[depth(shape)]
                shape = {"type": kind, "coordinates": shape}
            entries.append({"type": "Feature", "geometry": shape, "properties": properties})
        document = {"type": "FeatureCollection", "features": entries, **members}
        (path := tmp_path / name).write_text(json.dumps(document))
        return path

    return save
