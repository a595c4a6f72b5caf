"""Studies: files in, validated arrays out."""
