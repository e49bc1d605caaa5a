"""The output folder. Dossiers and sources are the truth; everything else can be rebuilt from them."""
