"""SC-COSMO: an SEIRS model with ages, households, symptoms and detection."""
