// Streambids streams a CSV file of bids in batches, and prints each company's total as it comes.
//
//	go run . [-server HOST:PORT] [-map DIRECTORY] INSTANCE BIDS.csv
//
// With -map, it first loads that directory's towns.csv and regions.csv under the name INSTANCE.
package main

//go:generate buf generate

import (
	"context"
	"encoding/csv"
	"flag"
	"io"
	"log"
	"os"

	"google.golang.org/grpc"

	pb "example.com/streambids/spanquote/v1"
)

// Batches are what make a client fast: a message costs far more than a bid does.
const bidsPerRequest = 2000

// The default window for answers starts at 64 KiB, and takes many round trips to widen.
const windowBytes = 8 << 20

func main() {
	log.SetFlags(0)
	server := flag.String("server", "127.0.0.1:50051", "the server's address")
	directory := flag.String("map", "", "a directory with towns.csv and regions.csv, to load first")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("give an instance and a file of bids")
	}
	if err := run(context.Background(), *server, *directory, flag.Arg(0), flag.Arg(1)); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, server, directory, name, bidsPath string) error {
	// This works in every version of gRPC. From 1.63 on, grpc.NewClient is preferred.
	connection, err := grpc.Dial(
		server,
		grpc.WithInsecure(),
		grpc.WithInitialWindowSize(windowBytes),
		grpc.WithInitialConnWindowSize(windowBytes),
	)
	if err != nil {
		return err
	}
	defer connection.Close()
	client := pb.NewQuoteServiceClient(connection)

	if directory != "" {
		request, err := readMap(directory)
		if err != nil {
			return err
		}
		request.Name = name
		if _, err := client.LoadInstance(ctx, request); err != nil {
			return err
		}
	}
	found, err := client.GetInstance(ctx, &pb.GetInstanceRequest{Instance: name})
	if err != nil {
		return err
	}
	return streamBids(ctx, client, found.Instance, bidsPath)
}

// streamBids reads while it writes. Writing everything first would block once the buffers fill.
func streamBids(ctx context.Context, client pb.QuoteServiceClient, instance *pb.Instance, path string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := client.QuoteStream(ctx)
	if err != nil {
		return err
	}

	sendErr := make(chan error, 1)
	go func() {
		sendErr <- sendBids(stream, instance, path)
		stream.CloseSend()
	}()
	// If the stream fails, Send reports only io.EOF, and Recv has the cause.
	if err := printTotals(stream, int(instance.GetUnits().GetMoneyDecimals())); err != nil {
		return err
	}
	return <-sendErr
}

func sendBids(stream pb.QuoteService_QuoteStreamClient, instance *pb.Instance, path string) error {
	// The server refuses a stream that does not name the instance's currency.
	units := instance.GetUnits()
	request := &pb.QuoteStreamRequest{Instance: instance.Id, Currency: units.GetCurrency()}
	err := readBids(path, int(units.GetMoneyDecimals()), func(bid *pb.Bid) error {
		request.Bids = append(request.Bids, bid)
		if len(request.Bids) < bidsPerRequest {
			return nil
		}
		full := request
		request = &pb.QuoteStreamRequest{}
		return stream.Send(full)
	})
	// The bids before a bad row are still answered.
	if lastErr := stream.Send(request); err == nil {
		return lastErr
	}
	return err
}

func printTotals(stream pb.QuoteService_QuoteStreamClient, decimals int) error {
	output := csv.NewWriter(os.Stdout)
	for {
		response, err := stream.Recv()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		var rows [][]string
		for _, quote := range response.Quotes {
			total := "invalid"
			switch outcome := quote.Outcome.(type) {
			case *pb.Quote_Cost:
				total = formatAmount(outcome.Cost.Total, decimals)
			case *pb.Quote_Infeasible:
				total = "infeasible"
			}
			rows = append(rows, []string{quote.Company, total})
		}
		if err := output.WriteAll(rows); err != nil {
			return err
		}
	}
}
