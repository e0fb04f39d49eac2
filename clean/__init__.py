"""Turn any publisher's file into a tidy, validated table."""
