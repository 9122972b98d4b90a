package main

// This file reads clean CSV, with the usual columns in their order.

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	pb "example.com/streambids/spanquote/v1"
)

func readMap(directory string) (*pb.LoadInstanceRequest, error) {
	request := &pb.LoadInstanceRequest{}
	addTown := func(row []string) error {
		town := &pb.Town{}
		request.Towns = append(request.Towns, town)
		return parsePlace(row, &town.Name, &town.X, &town.Y)
	}
	addRegion := func(row []string) error {
		region := &pb.Region{}
		request.Regions = append(request.Regions, region)
		return parsePlace(row, &region.Name, &region.MinX, &region.MinY, &region.MaxX, &region.MaxY)
	}
	err := readRows(filepath.Join(directory, "towns.csv"), addTown, "name,x,y", "x,y")
	if err != nil {
		return nil, err
	}
	const edges = "min_x,min_y,max_x,max_y"
	err = readRows(filepath.Join(directory, "regions.csv"), addRegion, "name,"+edges, edges)
	return request, err
}

func readBids(path string, decimals int, use func(*pb.Bid) error) error {
	const header = "company,airport_cost,max_airports"
	return readRows(path, func(row []string) (err error) {
		bid := &pb.Bid{Company: row[0]}
		if bid.AirportCost, err = parseAmount(row[1], decimals); err != nil {
			return err
		}
		if bid.MaxAirports, err = parseAmount(row[2], 0); err != nil {
			return err
		}
		if len(row) > 3 && row[3] != "" {
			if bid.RoadPrice, err = parseAmount(row[3], decimals); err != nil {
				return err
			}
			// On the wire, a road price of 0 means the instance's.
			if bid.RoadPrice == 0 {
				return errors.New("a road price must be above 0")
			}
		}
		return use(bid)
	}, header, header+",road_price")
}

// readRows calls use for each row below the header, which must be one of those given.
func readRows(path string, use func(row []string) error, headers ...string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := csv.NewReader(file)

	first, _ := reader.Read()
	isKnown := false
	for _, header := range headers {
		isKnown = isKnown || header == strings.Join(first, ",")
	}
	if !isKnown {
		return fmt.Errorf("%s line 1: the header is not %s", path, headers[0])
	}
	for {
		row, err := reader.Read()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if err := use(row); err != nil {
			line, _ := reader.FieldPos(0)
			return fmt.Errorf("%s line %d: %w", path, line, err)
		}
	}
}

// parsePlace reads the row of a town or a region, which may begin with its name.
func parsePlace(row []string, name *string, coordinates ...*int32) error {
	if len(row) > len(coordinates) {
		*name = row[0]
		row = row[1:]
	}
	for i, cell := range row {
		value, err := strconv.ParseInt(cell, 10, 32)
		if err != nil {
			return fmt.Errorf("%q is not a whole number of 32 bits", cell)
		}
		*coordinates[i] = int32(value)
	}
	return nil
}

// parseAmount turns "12.5" into 1250, for 2 decimals. A float64 would round.
func parseAmount(text string, decimals int) (int64, error) {
	whole, fraction, _ := strings.Cut(text, ".")
	if whole != "" && len(fraction) <= decimals {
		digits := whole + fraction + strings.Repeat("0", decimals-len(fraction))
		if amount, err := strconv.ParseUint(digits, 10, 63); err == nil {
			return int64(amount), nil
		}
	}
	return 0, fmt.Errorf("%q is not a number with up to %d decimals", text, decimals)
}

func formatAmount(amount int64, decimals int) string {
	digits := fmt.Sprintf("%0*d", decimals+1, amount)
	if decimals == 0 {
		return digits
	}
	point := len(digits) - decimals
	return digits[:point] + "." + digits[point:]
}
