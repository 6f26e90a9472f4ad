"""What an Adjustment says about accuracy and reliability."""
