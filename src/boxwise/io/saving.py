"""`save`: a problem or a result to a file."""

import json

from boxwise.io.files import write_atomically
from boxwise.io.instance_json import instance_to_json


def save(thing, path):
    write_atomically(path, json.dumps(thing.to_json() if hasattr(thing, "to_json") else instance_to_json(thing)))
