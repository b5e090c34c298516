"""What a program that leads people through a transfer must ask between the jobs."""
