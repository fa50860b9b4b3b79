package capture

import "github.com/cdrscope/cdrscope/dissect"

// WithoutPrediction has a reader walk through the layers of every frame.
func WithoutPrediction(r dissect.Reader) dissect.Reader {
	r.(*reader).walk.Predicts = false
	return r
}

// Predicted returns how many frames a reader has predicted.
func Predicted(r dissect.Reader) int64 { return r.(*reader).walk.Predicted() }
