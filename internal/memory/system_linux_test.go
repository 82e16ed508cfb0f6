package memory

import (
	"testing"
	"testing/fstest"
)

func TestPhysicalRoom(t *testing.T) {
	const free = "MemTotal: 9000 kB\nMemAvailable:  8000 kB\n"
	for want, files := range map[int64]map[string]string{
		unlimited:  {},
		8000 << 10: {"proc/meminfo": free, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		700: {
			"proc/meminfo": free, "proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "5000\n",
			"sys/fs/cgroup/a/memory.max": "1000\n", "sys/fs/cgroup/a/memory.current": "600\n",
			"sys/fs/cgroup/a/memory.stat": "anon 300\ninactive_file 200\nactive_file 100\n",
		},
		1950: {
			"proc/meminfo": free, "proc/self/cgroup": "2:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
			"sys/fs/cgroup/memory/memory.stat":           "hierarchical_memory_limit 2000\nhierarchical_memsw_limit 10\ntotal_inactive_file 50\n",
		},
		900: {
			"proc/meminfo": free, "proc/self/cgroup": "3:cpu:/x\n2:memory:/hidden/by/the/container\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n", "sys/fs/cgroup/memory/memory.usage_in_bytes": "100\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := physicalRoomIn(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
