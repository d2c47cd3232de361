// Solves a network on an oad coordinator, over TLS and with a token. See docs/clients.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/encoding/protojson"

	oadv1 "oad/v1"
)

func main() {
	server := flag.String("server", "localhost:7400", "the coordinator's host and port")
	authority := flag.String("ca", "ca.crt", "the authority of its certificate")
	file := flag.String("job", "job.json", "a SubmitJobRequest as JSON")
	flag.Parse()
	if err := solve(*server, *authority, *file); err != nil {
		log.Fatal(err)
	}
}

func solve(server, authority, file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	var submission oadv1.SubmitJobRequest
	if err := protojson.Unmarshal(text, &submission); err != nil {
		return err
	}

	tls, err := credentials.NewClientTLSFromFile(authority, "")
	if err != nil {
		return err
	}
	// A result may be far larger than the 4 MiB that gRPC accepts by default.
	anySize := grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32))
	connection, err := grpc.Dial(server, grpc.WithTransportCredentials(tls), anySize)
	if err != nil {
		return err
	}
	defer connection.Close()
	jobs := oadv1.NewJobServiceClient(connection)
	ctx := metadata.AppendToOutgoingContext(context.Background(), "authorization", "Bearer "+os.Getenv("OAD_TOKEN"))

	submitted, err := jobs.SubmitJob(ctx, &submission)
	if err != nil {
		return err
	}
	id := submitted.Job.Id

	states, err := jobs.WatchJob(ctx, &oadv1.WatchJobRequest{Id: id})
	for err == nil {
		var state *oadv1.WatchJobResponse
		if state, err = states.Recv(); err == nil {
			log.Println(state.Job.State, state.Job.Progress, state.Job.Detail)
		}
	}
	if !errors.Is(err, io.EOF) {
		return fmt.Errorf("job %s may still be running: %w", id, err)
	}

	answer, err := jobs.GetJobResult(ctx, &oadv1.GetJobResultRequest{Id: id})
	if err != nil {
		return err
	}
	fmt.Println("status:", answer.Result.Status)
	fmt.Printf("objective: %.7g\n", answer.Result.GetObjective())
	fmt.Println("open:", answer.Result.Open)
	return nil
}
