// Package access holds what the daemon and the client must agree on to trust each other: the files of tokens
// and certificates, and which hosts count as this machine.
package access

import (
	"crypto/x509"
	"fmt"
	"net/netip"
	"os"
	"strings"
)

// ReadTokens returns the tokens in a file, which has one a line. Blank lines and lines that begin with # are
// skipped. Its errors never quote the file's contents.
func ReadTokens(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the token file: %w", err)
	}
	var tokens []string
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		token := strings.TrimSpace(line)
		if token == "" || token[0] == '#' {
			continue
		}
		if !ValidToken(token) {
			return nil, fmt.Errorf("%s, line %d: a token is printable ASCII with no spaces", path, i+1)
		}
		tokens = append(tokens, token)
	}
	if len(tokens) == 0 {
		return nil, fmt.Errorf("the token file %s has no token", path)
	}
	return tokens, nil
}

// ValidToken reports whether token can travel in a header.
func ValidToken(token string) bool {
	return token != "" && !strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' })
}

// ReadAuthorities returns the certificates in a PEM file.
func ReadAuthorities(path string) (*x509.CertPool, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the certificate authorities: %w", err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s has no PEM certificate", path)
	}
	return pool, nil
}

// IsLoopback reports whether host is "localhost" or a loopback address. It looks up no name.
func IsLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return err == nil && address.IsLoopback() || strings.EqualFold(host, "localhost")
}

// SocketPath returns the path in an address of the form unix:PATH or unix:///PATH.
func SocketPath(address string) (path string, ok bool) {
	if path, ok = strings.CutPrefix(address, "unix:"); !ok {
		return "", false
	}
	return strings.TrimPrefix(path, "//"), true
}
