//go:build !linux && !darwin

package output

import "os"

func lockDir(string) (unlock func()) { return func() {} }

func openDescriptor(_ int, name string) (*os.File, error) { return openAppending(name) }
