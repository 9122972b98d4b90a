module example.com/streambids

go 1.19
