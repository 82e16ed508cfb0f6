package memory

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// arena is the step in which the Go runtime takes address space.
const arena = 64 << 20

func physicalRoom() int64 { return physicalRoomIn(os.DirFS("/")) }

// physicalRoomIn reads the kernel's figures from the file system at root.
func physicalRoomIn(root fs.FS) int64 {
	room := int64(unlimited)
	if kB, ok := figure(root, "proc/meminfo", "MemAvailable:"); ok {
		room = kB << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // none: no limit
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(parts) < 3:
		case parts[1] == "":
			room = min(room, cgroupV2.room(root, parts[2]))
		case strings.Contains(parts[1], "memory"):
			room = min(room, cgroupV1.room(root, parts[2]))
		}
	}
	return room
}

// cgroup names the files of one version of control groups.
type cgroup struct{ mount, limit, usage, statPrefix string }

var (
	cgroupV1 = cgroup{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
	cgroupV2 = cgroup{"sys/fs/cgroup", "memory.max", "memory.current", ""}
)

// room returns the least room in a group and those above it. Cached files count
// as room, since the kernel drops them on demand.
func (c cgroup) room(root fs.FS, group string) int64 {
	room := int64(unlimited)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		dir := path.Join(c.mount, group)
		limit, ok := figure(root, path.Join(dir, c.limit), "")
		// Version 1 tells here of the limits of groups that a container cannot see.
		if above, told := figure(root, path.Join(dir, "memory.stat"), "hierarchical_memory_limit "); told && (!ok || above < limit) {
			limit, ok = above, true
		}
		if ok {
			used, _ := figure(root, path.Join(dir, c.usage), "")
			active, _ := figure(root, path.Join(dir, "memory.stat"), c.statPrefix+"active_file ")
			inactive, _ := figure(root, path.Join(dir, "memory.stat"), c.statPrefix+"inactive_file ")
			room = min(room, limit-max(0, used-active-inactive))
		}
		if group == "/" {
			return room
		}
	}
}

func addressRoom() int64 {
	room := int64(unlimited)
	for resource, key := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil || limit.Cur >= unlimited {
			continue
		}
		kB, _ := figure(os.DirFS("/"), "proc/self/status", key)
		room = min(room, max(0, int64(limit.Cur)-kB<<10-arena))
	}
	return room
}

// figure returns the number that follows key at the start of a line of a file.
func figure(root fs.FS, name, key string) (int64, bool) {
	text, _ := fs.ReadFile(root, name) // no file: no figure
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, key)
		if words := strings.Fields(rest); found && len(words) > 0 {
			n, err := strconv.ParseInt(words[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
