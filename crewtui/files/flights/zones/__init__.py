"""Which clock each airport keeps."""
