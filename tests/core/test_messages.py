"""Notes, warnings and errors carry a code, and stay what programs already get."""

import copy
import json
import pickle
import subprocess
import sys

from peakload._core.messages import Message
from peakload.errors import InputError


def test_a_message_is_a_string_that_keeps_its_code():
    message = Message("kind", "Some words.")
    assert message == "Some words." and json.dumps(message) == '"Some words."'
    for twin in (pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert (twin, twin.code) == ("Some words.", "kind")


def test_an_error_has_the_code_of_its_class_or_its_own():
    assert InputError("cause").code == "input"
    assert pickle.loads(pickle.dumps(InputError("cause", code="no-zone"))).code == "no-zone"


def test_importing_peakload_loads_its_parts_only_when_they_are_used():
    program = "import sys, peakload; assert 'pandas' not in sys.modules; peakload.solve.annuity"
    subprocess.run([sys.executable, "-I", "-c", program], check=True)
