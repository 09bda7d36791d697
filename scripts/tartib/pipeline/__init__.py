"""What runs steps: staging, reuse, publishing and progress."""
