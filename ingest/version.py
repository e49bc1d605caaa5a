"""The product's version. A drop folder tries its held and refused files again when this changes."""

VERSION = "2.0.0"
