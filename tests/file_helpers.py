"""What the tests of files and of the command share."""

import io
import os
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from hypothesis import HealthCheck, settings


def seeded(examples):
    """The profile of conftest.py, for tests whose examples may share a fixture."""
    return settings(max_examples=examples, suppress_health_check=list(HealthCheck))


class Halting(io.RawIOBase):
    """Moves three bytes at every other call, and cannot be polled."""

    def __init__(self, data=b""):
        self.file, self.calls = io.BytesIO(data), 0

    def readable(self):
        return True

    writable = readable

    def readinto(self, buffer):
        self.calls += 1
        return None if self.calls % 2 else self.file.readinto(memoryview(buffer)[:3])

    def write(self, data):
        self.calls += 1
        return None if self.calls % 2 else self.file.write(data[:3])


def pipe_holding(data):
    reading, writing = os.pipe()
    os.write(writing, data)
    os.close(writing)
    return open(reading, "rb")


_IN_LITTLE_MEMORY = """
import resource, sys, ldgmrd
blobs = [bytes.fromhex(line) for line in sys.stdin]
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 4 * 2**20,) * 2)
for blob in blobs:
    for read in (ldgmrd.decompress, ldgmrd.container_info):
        try:
            read(blob)
            print("None")
        except Exception as error:
            print(type(error).__name__)
"""


def errors_in_little_memory(blobs):
    """The names of what reading them raises, in a process that gets 4 MB more, for C++ too."""
    if sys.platform != "linux":
        pytest.skip("only Linux limits the address space")
    lines = "".join(f"{blob.hex()}\n" for blob in blobs)
    command = [sys.executable, "-c", _IN_LITTLE_MEMORY]
    return set(subprocess.check_output(command, input=lines, text=True).split())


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
