"""What the tests of files and of the command share."""

import struct
import zlib

import numpy as np
from hypothesis import HealthCheck, settings


def seeded(examples):
    """The profile of conftest.py, for tests whose examples may share a fixture."""
    return settings(max_examples=examples, suppress_health_check=list(HealthCheck))


def sealed(*records):
    """A container of these records, with the right checksum after each."""
    blob = bytearray()
    for record in records:
        blob += record + struct.pack("<I", zlib.crc32(record, len(blob)))
    return bytes(blob)


def opening(numbers, version=1, edition=1):
    """The header, and the description that holds these numbers."""
    digits = "".join("0" * ((n + 1).bit_length() - 1) + f"{n + 1:b}" for n in numbers)
    description = np.packbits([int(digit) for digit in digits]).tobytes()
    return struct.pack("<5sBBBQ", b"\x89LDGM", version, edition, len(description), 0), description


def frame(source_bits, blocks, code_bits, fingerprint=0):
    return struct.pack("<IHII", source_bits, blocks, code_bits, fingerprint % 2**32)


def end(errors=0):
    return struct.pack("<6xQ", errors)
