//! The files that go with a core: its data sheet, its manifests and a decoder in C.
