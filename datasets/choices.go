package datasets

import "slices"

// takeDates gives the columns that are to be read as dates their role.
func (r *roles) takeDates(find *finder, transforms []ColumnTransform) error {
	for _, given := range transforms {
		if !given.Kind.readsDates() {
			continue
		}
		for _, entry := range given.Columns {
			columns, isPattern, err := find.expand(entry)
			if err != nil {
				return err
			}
			for _, j := range columns {
				if isPattern && r.of[j] != undecided && r.of[j] != roleCluster {
					continue
				}
				if r.of[j] != undecided && r.of[j] != roleCluster && r.of[j] != roleDescribe {
					return r.conflict(j, roleTransform)
				}
				r.of[j], r.dates = roleCluster, with(r.dates, r.table.columns[j].name, given.Kind)
			}
		}
	}
	return nil
}

// chooseSteps records the transform and the weight of each column that is clustered on.
func (r *roles) chooseSteps(o Options) error {
	t := r.table
	r.steps = make([]Feature, len(t.columns))
	for j := range t.columns {
		r.steps[j].Days, r.steps[j].Unscaled = t.columns[j].dated, r.of[j] == roleCategories
		if r.of[j] == roleCluster {
			r.steps[j].Vector = t.columns[j].vector
		}
	}
	transforms := setting[Transform]{roles: r, flag: roleTransform, suits: []role{roleCluster}}
	for _, given := range o.Transforms {
		if !given.Kind.reshapes() {
			continue
		}
		if err := transforms.set(given.Columns, given.Kind); err != nil {
			return err
		}
	}
	weights := setting[float64]{roles: r, flag: roleColumnWeight, suits: []role{roleCluster, roleCategories, roleOneHot, roleGeo}}
	for _, given := range o.ColumnWeights {
		if err := weights.set(given.Columns, given.Weight); err != nil {
			return err
		}
	}
	for j := range r.steps {
		r.steps[j].Transform, r.steps[j].Weight = transforms.values[j], weights.values[j]
	}
	if r.geo == nil {
		return nil
	}
	latitude, longitude := &r.steps[r.geo[0]], r.steps[r.geo[1]]
	if latitude.Weight != longitude.Weight && latitude.Weight != 0 && longitude.Weight != 0 {
		return fault(CodeBadOption, t.Name(), 0, "--column-weight differs between the columns of --geo").fix("give the place one weight")
	}
	latitude.Weight = max(latitude.Weight, longitude.Weight)
	return nil
}

// setting collects the value that a flag gives each column. A name wins over a
// pattern, and a later pattern over an earlier one.
type setting[T comparable] struct {
	*roles
	flag   role
	suits  []role
	find   *finder
	values map[int]T
	named  map[int]bool
}

func (s *setting[T]) set(entries []string, value T) error {
	t := s.table
	if s.find == nil {
		s.find = t.finder()
	}
	for _, entry := range entries {
		columns, isPattern, err := s.find.expand(entry)
		if err != nil {
			return err
		}
		columns = slices.DeleteFunc(columns, func(j int) bool { return !slices.Contains(s.suits, s.of[j]) })
		if len(columns) == 0 {
			return fault(CodeBadOption, t.Name(), 0, "%s names %s, which is not among the columns that it can change", s.flag, quote(entry)).in(entry).
				fix("%s", s.advice())
		}
		for _, j := range columns {
			switch name := t.columns[j].name; {
			case s.named[j] && !isPattern && s.values[j] != value:
				return fault(CodeBadOption, t.Name(), 0, "%s gives column %s both %v and %v", s.flag, quote(name), s.values[j], value).in(name).fix("give it one")
			case !s.named[j]:
				s.values, s.named = with(s.values, j, value), with(s.named, j, !isPattern)
			}
		}
	}
	return nil
}

func (s *setting[T]) advice() string {
	if s.flag == roleTransform {
		return "name numbers that are clustered on, or turn a date into days first"
	}
	return "name columns that are clustered on; --categories adds text"
}
