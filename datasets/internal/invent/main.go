// Command invent writes the built-in table "customers", whose shoppers do not exist:
//
//	go run ./datasets/internal/invent | gzip -9n > datasets/examples/customers.csv.gz
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// segment holds the medians and shares from which a kind of shopper is drawn.
type segment struct {
	share                      float64
	age, orders, basket, since float64
	discount                   float64
	channels, plans            [3]float64
}

var (
	channels = [3]string{"shop", "web", "app"}
	plans    = [3]string{"basic", "plus", "staff"}
	segments = []segment{
		{0.20, 47, 30, 110, 6, 0.05, [3]float64{0.2, 0.7, 0.1}, [3]float64{0.15, 0.83, 0.02}},  // loyal
		{0.30, 27, 16, 18, 12, 0.32, [3]float64{0.05, 0.15, 0.8}, [3]float64{0.8, 0.18, 0.02}}, // bargain hunters
		{0.28, 63, 5, 65, 35, 0.06, [3]float64{0.85, 0.13, 0.02}, [3]float64{0.9, 0.09, 0.01}}, // occasional
		{0.22, 38, 2, 28, 330, 0.2, [3]float64{0.2, 0.6, 0.2}, [3]float64{0.97, 0.02, 0.01}},   // lapsed
	}
)

// draw returns a place in shares, each with that chance.
func draw(rng *rand.Rand, shares []float64) int {
	x := rng.Float64()
	for i, share := range shares {
		x -= share
		if x < 0 {
			return i
		}
	}
	return len(shares) - 1
}

func table() string {
	const rows, wholesalers, unknownAge = 600, 0.008, 0.03
	rng := rand.New(rand.NewPCG(2024, 6))
	around := func(median, spread float64) float64 { return median * math.Exp(spread*rng.NormFloat64()) }
	var shares []float64
	for _, s := range segments {
		shares = append(shares, s.share)
	}
	var text strings.Builder
	text.WriteString("customer_id,age,orders,spend,discount,channel,plan,last_order\n")
	for i := range rows {
		s := segments[draw(rng, shares)]
		age := fmt.Sprintf("%.0f", max(18, around(s.age, 0.13)))
		if rng.Float64() < unknownAge {
			age = ""
		}
		orders, basket := math.Ceil(around(s.orders, 0.4)), around(s.basket, 0.4)
		if rng.Float64() < wholesalers*orders/15 {
			basket *= 12
		}
		last := time.Date(2024, 12, 31-int(around(s.since, 0.5)), 0, 0, 0, 0, time.UTC)
		fmt.Fprintf(&text, "C%03d,%s,%.0f,%.2f,%.2f,%s,%s,%s\n", i+1, age, orders, orders*basket, max(0, s.discount+0.05*rng.NormFloat64()),
			channels[draw(rng, s.channels[:])], plans[draw(rng, s.plans[:])], last.Format(time.DateOnly))
	}
	return text.String()
}

func main() { fmt.Print(table()) }
