"""What every derived table gets for free: inputs, skipping, parallel work, checks and status."""
