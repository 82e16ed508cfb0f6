// Command manual writes the command reference, docs/commands.md, from the
// commands' own help. Run it at the top of the repository:
//
//	go run ./cmd/sdpclust/internal/manual
//
// Its tests hold the whole manual to the product. The reference must be current
// and every link must lead somewhere. A fenced block is checked by its language:
//
//   - sh is run, after the page's earlier blocks, in a folder that starts empty;
//   - text, straight after sh, is lines of that block's output, in order, where
//     "..." stands for any lines or for the rest of one;
//   - go is lines of an Example, which may leave out its checks of errors.
//
// Other blocks are not run: bash is for what needs a checkout or a peer.
package main
