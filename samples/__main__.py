"""Write the sample files into this folder: `python -m samples`."""

from pathlib import Path

from samples.catalog import SAMPLES


def main() -> None:
    for name, make in SAMPLES.items():
        path = Path(__file__).with_name(name)
        path.write_bytes(make().data)
        print(path)


if __name__ == "__main__":
    main()
