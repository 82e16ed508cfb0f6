package datasets

import (
	"fmt"
	"regexp"
	"strings"
)

// optionOf gives the option behind each of the command's flags. In this package's
// source, messages are written with flags, and message turns those into options.
var optionOf = map[string]string{
	"--assignments": "Options.Partition", "--categories": "Options.Categories", "--column-weight": "Options.ColumnWeights",
	"--columns": "Options.Columns", "--describe": "Options.Describe", "--exclude": "Options.Exclude", "--geo": "Options.Geo",
	"--id": "Options.ID", "--label": "Options.Label", "--log": "Options.Log", "--missing": "Options.Missing",
	"--one-hot": "Options.OneHot", "--row-scale": "Options.RowScale", "--scale": "Options.Scale",
	"--top-variance": "Options.TopVariance", "--transform": "Options.Transforms", "--weights": "Options.Weights",
	"--decimal": "Format.Decimal", "--delimiter": "Format.Delimiter", "--encoding": "Format.Encoding", "--header": "Format.Header",
	"--na": "Format.NA", "--sheet": "Format.Sheet", "--transpose": "Format.Transpose", "--prepare auto": "datasets.Auto",
}

// settingName also matches quoted text, which is the user's and so is passed over whole.
var settingName = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--prepare auto|--[a-z-]+\b|(?:Options|Format|datasets)\.\w+`)

// message formats the text of a note or an error.
func message(format string, args ...any) string {
	text := fmt.Sprintf(format, args...)
	if !strings.Contains(text, "--") {
		return text
	}
	return settingName.ReplaceAllStringFunc(text, func(name string) string {
		if option, ok := optionOf[name]; ok {
			return option
		}
		return name
	})
}

// WithFlags rewrites the text of a [Note] or an [Error] for a user of the sdpclust
// command: Options.Missing becomes --missing, and so on.
func WithFlags(text string) string {
	return settingName.ReplaceAllStringFunc(text, func(name string) string {
		for flag, option := range optionOf {
			if option == name {
				return flag
			}
		}
		return name
	})
}
