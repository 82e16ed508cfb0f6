// Package output writes files whole or not at all.
//
// A file is written under no name, or under a hidden one where the system has
// no nameless files, flushed to the disk, and only then renamed into place. A
// kill or a full disk therefore leaves the earlier file as it was.
//
// A Folder does the same for all the files of a run. A hidden list in it has the
// command and the checksum of each file that a run wrote. Only a file that
// still fits its checksum is ever deleted, and only by the same command.
//
// No system renames several files at once, so [Folder.Commit] takes all the
// earlier run's files out before it puts any of its own in. A kill in between
// leaves a part of one run, never parts of two.
package output
