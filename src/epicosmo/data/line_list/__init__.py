"""Line lists: from a file with a row for each person to each region's counts."""
