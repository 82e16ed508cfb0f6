// Command release builds the archives of a release. Run it at the top of the
// repository:
//
//	go run ./tools/release [-out dist] [-targets linux/amd64,...] VERSION
//
// Each archive holds a static binary with the version stamped in, the manual,
// and the licences of the code and fonts that are compiled in. SHA256SUMS lists
// the archives in the form that "sha256sum -c" reads. The same tree and Go
// release give the same bytes.
package main
