"""One thin function for each rule: read artefacts, call the science, write one result."""
