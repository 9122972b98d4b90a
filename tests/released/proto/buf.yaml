# The proto of the last release, which `buf breaking` compares ours against. Only a release changes it.
version: v2
