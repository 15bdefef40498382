package batch

import (
	"crypto/sha256"
	"encoding/hex"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"
)

// fileJobs names a job after each of some distinct files, and leaves its load to the caller. The name is the file's
// without the extension. Where those clash, it is as much of the path's end as tells the files apart.
func fileJobs(paths []string) func(int) job {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = stem(path)
	}
	kept := make([]int, len(paths)) // how many of the path's elements are in the name
	for lengthened := true; lengthened; {
		lengthened = false
		uses := make(map[string]int, len(names))
		for _, name := range names {
			uses[name]++
		}
		for i, name := range names {
			if uses[name] == 1 {
				continue
			}
			if elements := strings.Split(filepath.ToSlash(absolute(paths[i])), "/"); kept[i] < len(elements) {
				kept[i]++
				names[i], lengthened = strings.Join(elements[len(elements)-kept[i]:], "/"), true
			}
		}
	}
	return namedJobs(names)
}

// namedJobs gives jobs some distinct names.
func namedJobs(names []string) func(int) job {
	twins, folded := make([]bool, len(names)), nameSet{}
	for i, name := range names {
		twins[i] = !folded.add(strings.ToLower(name))
	}
	return func(i int) job { return job{name: names[i], twin: twins[i]} }
}

func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(absolute(path)), ".gz")
	if bare := strings.TrimSuffix(name, filepath.Ext(name)); bare != "" {
		return bare
	}
	return filepath.Base(path)
}

// A nameSet keeps hashes, so that long names cost no more than short ones.
type nameSet map[[12]byte]struct{}

// add reports whether the name is new.
func (s nameSet) add(name string) bool {
	sum := sha256.Sum256([]byte(name))
	size := len(s)
	s[[12]byte(sum[:])] = struct{}{}
	return len(s) > size
}

const longestFileName = 100 // bytes, before the hash and the extension

var (
	plainName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_.-]*$`)
	// Windows takes these for devices, whatever their extension.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// fileName returns the name of the job's files, less the extension. It is the job's name if that is safe on any file
// system. Otherwise it is a likeness and a hash, after a "~" that no safe name has. It is part of the folder's format.
func (j job) fileName() string {
	if !j.twin && len(j.name) <= longestFileName && plainName.MatchString(j.name) && !deviceName.MatchString(j.name) {
		return j.name
	}
	var likeness strings.Builder
	for _, r := range j.name {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r != '-' || likeness.Len() == 0) {
			r = '_'
		}
		if likeness.Len()+len(string(r)) > longestFileName {
			break
		}
		likeness.WriteRune(r)
	}
	sum := sha256.Sum256([]byte(j.name))
	return likeness.String() + "~" + hex.EncodeToString(sum[:6])
}
