"""What builds and tries the offline bundle. None of it ships."""
