"""The ways through a whole trace: forward, backward, and unchecked."""
