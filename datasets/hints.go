package datasets

import (
	"slices"
	"strings"
	"unicode"
)

// words splits a name such as "CustomerID" or "customer_id" into lower-case
// words.
func words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '#'
	})
}

// hint is what a column's name suggests that it holds.
type hint uint8

const (
	noHint       hint = iota
	hintClass         // known classes, even as numbers
	hintCategory      // known classes, if they are text
	hintKey           // a key, even if it repeats
	hintSerial        // a key, if no two rows share it
	hintNumbered      // a key, if no two rows share it or all are long
	hintDate          // a date, if the numbers can be one
)

var (
	classWords    = strings.Fields("class classes label labels species target variety cultivar diagnosis outcome cluster group classe klasse clase")
	classPrefixes = strings.Fields("class true known target cluster species")
	categoryWords = strings.Fields("category type segment kind")
	keyWords      = strings.Fields("id uid uuid guid zip zipcode postcode postalcode plz postleitzahl pincode ssn isbn ean gtin upc barcode sku fips nr")
	keyNames      = strings.Fields("phone telephone phonenumber phoneno telefon codepostal codigopostal códigopostal")
	// keyEndings end a key's name after an entity; "number" may also be a count.
	keyEndings  = strings.Fields("no code key n°")
	serialWords = strings.Fields("# no nr num number n° index idx key code serial row rowname rownames rownum obs name")
	entityWords = strings.Fields("customer cust client user account order invoice sample subject patient participant respondent " +
		"employee student member product item store shop record case serial row transaction ticket person " +
		"policy contract loan claim card receipt booking article vendor supplier staff reference")
	dateWords = strings.Fields("date datum fecha day time timestamp datetime dob created updated epoch")
)

// isSavedIndex reports whether pandas or readr made up a name for a saved index.
func isSavedIndex(name string) bool {
	return strings.HasPrefix(strings.ToLower(name), "unnamed: 0") || strings.HasPrefix(name, "__index_level_") || name == "...1"
}

// isCompoundKey reports whether a word is like the German "Kundennummer" or the
// Dutch "klantnr".
func isCompoundKey(word string) bool {
	return strings.HasSuffix(word, "nummer") || strings.HasSuffix(word, "nr") && len(word) > len("psnr")
}

func hintOf(name string) hint {
	parts := words(name)
	if len(parts) == 0 {
		return noHint
	}
	first, last, joined := parts[0], parts[len(parts)-1], strings.Join(parts, "")
	has := slices.Contains[[]string]
	switch {
	case has(classWords, joined), len(parts) == 2 && has(classPrefixes, first) && (has(classWords, last) || last == "name"):
		return hintClass
	case has(categoryWords, joined):
		return hintCategory
	case joined == "nr", strings.HasPrefix(name, "level_") && len(name) == len("level_0"): // pandas' name for an index
		return hintSerial
	case has(keyWords, last), has(keyWords, joined), first == "id", has(entityWords, strings.TrimSuffix(joined, "id")) && strings.HasSuffix(joined, "id"),
		isSavedIndex(name), has(keyNames, joined), len(parts) > 1 && has(entityWords, first) && has(keyEndings, last), isCompoundKey(last):
		return hintKey
	case has(serialWords, joined), has(entityWords, joined):
		return hintSerial
	case (has(entityWords, first) || first == "mobile") && has(serialWords, last):
		return hintNumbered
	case (has(dateWords, first) || has(dateWords, last) || isDateWord(last)) && !qualifiesAmount(parts):
		return hintDate
	}
	return noHint
}
