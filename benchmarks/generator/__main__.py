"""Write the files of samples/ again: `make samples`."""

from benchmarks.generator.samples import SAMPLES
from benchmarks.processes import SAMPLES as FOLDER


def main() -> None:
    for name, make in SAMPLES.items():
        path = FOLDER / name
        path.write_bytes(make().data)
        print(path)


if __name__ == "__main__":
    main()
