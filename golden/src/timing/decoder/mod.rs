//! What a decoder core's ports show on every clock.
