"""The reference scores against which the second pass is tested."""
