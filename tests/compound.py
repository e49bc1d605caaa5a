"""Writes compound files (MS-CFB), the container of Outlook's messages."""

import struct

SECTOR, SMALL_SECTOR, SMALL_STREAM = 512, 64, 4096
END, FREE, TABLE = 0xFFFFFFFE, 0xFFFFFFFF, 0xFFFFFFFD


class _Sectors:
    def __init__(self, size):
        self.size, self.data, self.table = size, b"", []

    def add(self, data):
        first, count = len(self.table), -(-len(data) // self.size)
        self.data += data.ljust(count * self.size, b"\0")
        self.table += [*range(first + 1, first + count), END][:count]
        return first if count else END

    def packed_table(self):
        return struct.pack(f"<{len(self.table)}I", *self.table) + b"\xff" * (-4 * len(self.table) % SECTOR)


def _entry(name, kind, sibling, child, start, size):
    coded = f"{name}\0".encode("utf-16-le")
    return struct.pack("<64sHBB3I36xIQ", coded, len(coded), kind, 1, FREE, sibling, child, start, size)


def compound(tree):
    """`tree` maps names to bytes (a stream) or to another tree (a storage)."""
    large, small, entries = _Sectors(SECTOR), _Sectors(SMALL_SECTOR), [b""]

    def add(storage):
        following = FREE
        for name in sorted(storage, key=lambda name: (len(name), name.upper()), reverse=True):
            value = storage[name]
            if isinstance(value, dict):
                entry = _entry(name, 1, following, add(value), 0, 0)
            else:
                start = (small if len(value) < SMALL_STREAM else large).add(value)
                entry = _entry(name, 2, following, FREE, start, len(value))
            following = len(entries)
            entries.append(entry)
        return following

    entries[0] = _entry("Root Entry", 5, FREE, add(tree), large.add(small.data), len(small.data))
    small_table = small.packed_table()
    small_start, directory = large.add(small_table), large.add(b"".join(entries))
    first, count = len(large.table), len(large.table) // 127 + 1
    large.table += [TABLE] * count
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<8I", count, directory, 0, SMALL_STREAM, small_start, len(small_table) // SECTOR, END, 0)
    header += struct.pack(f"<{count}I", *range(first, first + count))
    return header.ljust(SECTOR, b"\xff") + large.data + large.packed_table()


def outlook(text, files):
    tree = {"__substg1.0_1000001F": text.encode("utf-16-le"), "__properties_version1.0": bytes(32)}
    for number, (name, content) in enumerate(files.items()):
        tree[f"__attach_version1.0_#{number:08X}"] = {
            "__substg1.0_3707001F": name.encode("utf-16-le"),
            "__substg1.0_3701" + ("000D" if isinstance(content, dict) else "0102"): content,
        }
    return tree
